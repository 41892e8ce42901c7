"""The Windows setup program."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from engine.version import VERSION
from installers import COMMAND, WINDOW
from installers.icons import write_icon


def _write_banner(path: Path) -> Path:
    """The picture beside the first and last pages, at twice their size for dense screens."""
    banner = Image.new("RGB", (328, 628), "#dcebf8")
    with Image.open(write_icon(path.with_suffix(".png"), 192)) as icon:
        banner.paste(icon, (68, 60), icon)
    banner.save(path)
    return path


def build_setup(bundle: Path, folder: Path, version: str = VERSION, target: str = "x86-unicode") -> Path:
    """NSIS for Windows makes only 32-bit setups, which install a 64-bit program as well as any."""
    setup = folder / f"Milkrun-{version}-setup.exe"
    compiler = shutil.which("makensis") or Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS", "makensis")
    with tempfile.TemporaryDirectory() as scratch:
        values = {
            "VERSION": version,
            "TARGET": target,
            "FILES": bundle / "*",
            "OUTPUT": setup,
            "ICON": write_icon(Path(scratch, "milkrun.ico")),
            "BANNER": _write_banner(Path(scratch, "banner.bmp")),
            "COMMAND": f"{COMMAND}.exe",
            "WINDOW": f"{WINDOW}.exe",
        }
        defines = [f"-D{name}={value}" for name, value in values.items()]
        subprocess.run([compiler, "-V2", "-WX", *defines, Path(__file__).with_name("milkrun.nsi")], check=True)
    return setup
