import pytest

from efxverify.errors import InputError
from efxverify.formats.instances import read_instance


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")

    def save(content, name="estate.csv"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def read(saved):
    return lambda content, name="estate.csv", **options: read_instance(saved(content, name), **options)


@pytest.fixture(scope="session")
def refusal(read):
    def message(content, name="estate.csv", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        assert name in str(caught.value)
        return str(caught.value)

    return message
