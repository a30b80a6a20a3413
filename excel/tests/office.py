"""Runs a headless LibreOffice with the add-in installed, in a profile of its own."""

import atexit
import functools
import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

EXCEL = Path(__file__).resolve().parents[1]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", EXCEL.parent / "target")).resolve()
WORK, LIBRARY = TARGET / "excel", TARGET / "release/libbermudan.so"
# LibreOffice embeds the first Python on the PATH, which must be Debian's.
ENVIRONMENT = os.environ | {"PATH": "/usr/bin:/bin", "PYTHONPATH": str(WORK / "installed")}


def properties(**values: Any) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Office:
    def __init__(self, profile: Path, extension: Path) -> None:
        self.profile = f"-env:UserInstallation={profile.as_uri()}"
        self.pipe = f"pipe,name=bermudan{os.getpid()};urp;"
        self.unopkg("add", "--force", str(extension))
        atexit.register(self.unopkg, "remove", "bermudan.functions")
        self.start()
        atexit.register(self.stop)

    def unopkg(self, action: str, *arguments: str) -> None:
        # Root may install only for all users.
        scope = ["--shared"] if os.geteuid() == 0 else []
        subprocess.run(["unopkg", action, *scope, *arguments, self.profile], env=ENVIRONMENT, check=True)

    def start(self) -> None:
        command = ["soffice", self.profile, "--headless", "--norestore", f"--accept={self.pipe}"]
        self.process = subprocess.Popen(command, env=ENVIRONMENT)
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            try:
                self.context = resolver.resolve(f"uno:{self.pipe}StarOffice.ComponentContext")
            except NoConnectException:
                time.sleep(0.2)
            else:
                self.desktop = self.context.getByName("/singletons/com.sun.star.frame.theDesktop")
                return
        self.process.terminate()
        raise TimeoutError("LibreOffice did not start")

    def stop(self) -> None:
        for document in list(self.desktop.Components):
            document.close(True)
        self.desktop.terminate()
        self.process.wait(60)

    def restart(self) -> None:
        self.stop()
        self.start()

    def open(self, path: Path | None = None) -> Any:
        """A new spreadsheet if there is no path."""
        url = path.as_uri() if path else "private:factory/scalc"
        always_run_macros = 4
        return self.desktop.loadComponentFromURL(
            url, "_blank", 0, properties(Hidden=True, MacroExecutionMode=always_run_macros)
        )


@functools.cache
def shared_office() -> Office:
    shutil.rmtree(WORK / "profile", ignore_errors=True)
    # The add-in must load where the Python package, which has the name of its UNO module, is installed.
    (WORK / "installed").mkdir(exist_ok=True)
    (WORK / "installed/bermudan.py").touch()
    return Office(WORK / "profile", WORK / "dist/bermudan.oxt")
