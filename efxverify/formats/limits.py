"""Sizes past which a file is refused before it can fill the memory. All are far above real use."""

from efxverify.errors import InputError

MAX_FILE_BYTES = 512 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_PACKING_RATIO = 500
MAX_CELLS = 25_000_000
MAX_GOODS_FROM_COPIES = 100_000
MAX_NESTING = 32
MAX_CHARACTERS = 100_000  # Of one number or name. Reading a number takes time quadratic in its digits.


def require_room(agents: int, goods: int, place: str) -> None:
    if agents * goods > MAX_CELLS:
        raise InputError(
            f"{place}: {agents:,} agents and {goods:,} goods make more than {MAX_CELLS:,} values. Use fewer of them."
        )
