"""The package for Debian and Ubuntu."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from engine.version import VERSION
from installers import COMMAND, SUMMARY
from installers.icons import DRAWING, write_icon

_HERE = Path(__file__).parent
_CONTROL = """\
Package: milkrun
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {kilobytes}
Depends: {depends}, fonts-liberation | fonts-dejavu-core
Recommends: xdg-utils
Section: misc
Priority: optional
Description: {summary}
 Reads the day's orders from a spreadsheet, sends each direct or through a
 hub, routes every truck and prints the route sheets. It works offline.
"""


def build_deb(bundle: Path, folder: Path, *, quick: bool = False) -> Path:
    architecture = _output("dpkg", "--print-architecture")
    package = folder / f"milkrun_{VERSION}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch, "debian", "milkrun")
        _lay_out(bundle, tree)
        control = _CONTROL.format(
            version=VERSION,
            architecture=architecture,
            maintainer=os.environ.get("MILKRUN_MAINTAINER", "The Milkrun project"),
            kilobytes=_output("du", "-sk", "--apparent-size", tree).split()[0],
            depends=_depends(tree),
            summary=SUMMARY,
        )
        (tree / "DEBIAN" / "control").write_text(control, encoding="utf-8")
        _output("chmod", "-R", "u=rwX,go=rX", tree)
        compression = ["-Zgzip", "-z1"] if quick else ["-Zxz", "-z2"]
        _output("dpkg-deb", "--root-owner-group", *compression, "--build", tree, package)
    return package


def _output(*command: str | Path, folder: Path | None = None) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def _lay_out(bundle: Path, tree: Path) -> None:
    def place(name: str) -> Path:
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        return tree / name

    shutil.copytree(bundle, place("usr/lib/milkrun"), symlinks=True)
    place(f"usr/bin/{COMMAND}").symlink_to(f"../lib/milkrun/{COMMAND}")
    shutil.copy(bundle / "_internal" / "docs" / "licences.txt", place("usr/share/doc/milkrun/copyright"))
    shutil.copy(_HERE / "milkrun.desktop", place("usr/share/applications/milkrun.desktop"))
    shutil.copy(_HERE / "milkrun.xml", place("usr/share/mime/packages/milkrun.xml"))
    shutil.copy(DRAWING, place("usr/share/icons/hicolor/scalable/apps/milkrun.svg"))
    for side in (48, 256):
        write_icon(place(f"usr/share/icons/hicolor/{side}x{side}/apps/milkrun.png"), side)
    for script in ("postinst", "postrm"):
        Path(shutil.copy(_HERE / script, place(f"DEBIAN/{script}"))).chmod(0o755)


def _depends(tree: Path) -> str:
    """What the bundle's libraries link to. Not GTK: Qt uses it for dialogs only on a desktop that has it."""
    inside = tree / "usr" / "lib" / "milkrun"
    libraries = [path for path in inside.rglob("*.so*") if not path.is_symlink() and path.name != "libqgtk3.so"]
    search = {f"-l{library.parent}" for library in libraries}
    (tree.parent / "control").touch()  # dpkg-shlibdeps expects a source package around it
    options = "-O", "--warnings=0", "--ignore-missing-info", *search
    found = _output("dpkg-shlibdeps", *options, inside / COMMAND, *libraries, folder=tree.parents[1])
    return found.removeprefix("shlibs:Depends=")
