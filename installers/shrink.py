"""Makes the libraries of a Linux bundle smaller."""

import shutil
import struct
import subprocess
from pathlib import Path

_PAGE = 1 << 16  # the largest in use; a segment may move within its file by whole pages
_NO_BITS = 8  # the type of a section that takes no room in the file
_WORD = struct.Struct("<Q")


def shrink(folder: Path) -> None:
    # Only these are stripped: strip can spoil a library that was patched to go into a wheel.
    plain = [*folder.glob("libpython*"), *folder.glob("**/lib-dynload/*.so"), *folder.glob("llvmlite/binding/*.so")]
    if shutil.which("strip"):
        subprocess.run(["strip", *plain], check=True)
    for library in folder.glob("*.libs/*.so*"):
        library.write_bytes(without_padding(library.read_bytes()))


def without_padding(library: bytes) -> bytes:
    """Cuts the runs of zeros between the parts of a 64-bit ELF library. Addresses in memory stay as they are.

    Each patch that a library gets on its way into a wheel pads it to 2 MB, which is two thirds of Valhalla's size.
    """
    if not library.startswith(b"\x7fELF\x02\x01"):
        return library
    segments_at, sections_at, segment_size, segment_count, section_size, section_count = struct.unpack_from(
        "<32xQQ6xHHHH", library
    )
    segments = range(segments_at, segments_at + segment_size * segment_count, segment_size)
    sections = range(sections_at, sections_at + section_size * section_count, section_size)

    def word(at: int) -> int:
        return int(_WORD.unpack_from(library, at)[0])

    # Where each part's offset is written, and the part's size.
    sizes = {32: segments.stop - segments.start, 40: sections.stop - sections.start}
    sizes |= {at + 8: word(at + 32) for at in segments}
    sizes |= {at + 24: 0 if word(at) >> 32 == _NO_BITS else word(at + 32) for at in sections}
    cuts, end = [], 0
    for start, size in sorted((word(at), size) for at, size in sizes.items()):
        length = (start - end) // _PAGE * _PAGE
        if length > 0 and library.count(0, start - length, start) == length:
            cuts.append((start, length))
        end = max(end, start + size)

    result = bytearray(library)
    for at in sizes:
        _WORD.pack_into(result, at, word(at) - sum(length for start, length in cuts if start <= word(at)))
    for at in segments if cuts else ():
        _WORD.pack_into(result, at + 48, min(word(at + 48), _PAGE))  # its alignment
    for start, length in reversed(cuts):
        del result[start - length : start]
    return bytes(result)
