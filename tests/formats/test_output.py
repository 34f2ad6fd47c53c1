import os
import stat

import pytest

from efxverify import InputError
from efxverify.formats.output import write_atomically


def test_a_failed_write_leaves_the_older_file_and_no_draft(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "proof.json").write_text("older")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"newer")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "older")


def test_a_link_and_private_permissions_survive(tmp_path):
    (path := tmp_path / "proof.json").touch(0o600)
    (link := tmp_path / "latest.json").symlink_to(path)
    write_atomically(link, b"newer")
    assert (link.is_symlink(), path.read_text(), stat.S_IMODE(path.stat().st_mode)) == (True, "newer", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(path, b"proof")
    assert (os.read(reader, 99), path.is_fifo()) == (b"proof", True)
    os.close(reader)


def test_a_system_without_nameless_files_uses_a_hidden_draft(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (path := tmp_path / "proof.json").touch(0o600)
    write_atomically(path, b"newer")
    assert (list(tmp_path.iterdir()), path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ([path], "newer", 0o600)
