import ctypes
import shutil
import subprocess
import sys

import pytest

from installers.shrink import without_padding

SOURCE = "static int calls = 40, zeros[99999]; static const char table[300000] = {1};\n"
SOURCE += "int next(int i) { return ++calls + zeros[i] + table[i]; }"


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("gcc"), reason="needs a compiler for ELF")
def test_a_library_loses_its_padding_but_not_its_own_zeros(tmp_path):
    padded, cut = tmp_path / "padded.so", tmp_path / "cut.so"
    command = ["gcc", "-xc", "-shared", "-fPIC", "-Wl,-z,max-page-size=0x200000,-z,separate-code", "-o", padded, "-"]
    subprocess.run(command, input=SOURCE, text=True, check=True)
    cut.write_bytes(without_padding(padded.read_bytes()))
    assert 300_000 < cut.stat().st_size < 600_000 < 4_000_000 < padded.stat().st_size
    library = ctypes.CDLL(str(cut))
    assert (library.next(0), library.next(99_998)) == (42, 42)
    assert without_padding(cut.read_bytes()) == cut.read_bytes()


def test_any_other_file_is_left_alone():
    assert without_padding(b"INPUT(libz.so.1)" + bytes(200_000)) == b"INPUT(libz.so.1)" + bytes(200_000)
