"""`python -m installers` turns the bundle in dist/ into this system's installer."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from engine.version import VERSION
from installers.linux import build_deb
from installers.windows import build_setup


def build_disk_image(app: Path, folder: Path) -> Path:
    image = folder / f"Milkrun-{VERSION}.dmg"
    with tempfile.TemporaryDirectory() as stage:
        subprocess.run(["ditto", app, Path(stage, app.name)], check=True)
        Path(stage, "Applications").symlink_to("/Applications")
        subprocess.run(["hdiutil", "create", "-ov", "-volname", "Milkrun", "-srcfolder", stage, image], check=True)
    return image


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m installers", description=__doc__)
    parser.add_argument("dist", nargs="?", type=Path, default=Path("dist"), help="PyInstaller's output (default: dist)")
    parser.add_argument("--quick", action="store_true", help="compress the .deb lightly, for a trial")
    arguments = parser.parse_args()
    folder = arguments.dist.resolve()
    bundle = folder / "milkrun"
    if not bundle.is_dir():
        parser.error(f"{bundle} does not exist. Run `pyinstaller build_installer.spec` first.")
    if not (bundle / "_internal" / "valhalla").is_dir():
        parser.error("This bundle has no roads. Build it again with Python 3.12 or later.")
    if sys.platform == "win32":
        print(build_setup(bundle, folder))
    elif sys.platform == "darwin":
        print(build_disk_image(folder / "Milkrun.app", folder))
    else:
        print(build_deb(bundle, folder, quick=arguments.quick))


main()
