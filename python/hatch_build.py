"""Compiles the command into the wheel, and tags the wheel for the platform that Go compiled for."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Without cgo the binary needs no C library, so one Linux wheel suits both glibc and musl.
PLATFORMS = {
    ("linux", "amd64"): "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    ("linux", "arm64"): "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}

# The tag leaves out Cloud Storage's gRPC routing, which the command never uses.
BUILD_FLAGS = ["-tags=disable_grpc_modules", "-ldflags=-s -w"]


class CommandHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        module = Path(self.root).parent
        if not (module / "go.mod").exists():
            raise RuntimeError("the wheel is built from the whole repository, since it holds the Go command")
        if not shutil.which("go"):
            raise RuntimeError("building the wheel needs Go (https://go.dev/dl); a built wheel installs without it")

        system, processor = subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split()
        if (system, processor) not in PLATFORMS:
            raise RuntimeError(f"no wheel tag is known for {system}/{processor}")

        binary = Path("src/augmatch/bin", "augmatch.exe" if system == "windows" else "augmatch")
        subprocess.run(
            ["go", "build", *BUILD_FLAGS, "-o", Path(self.root, binary), "./cmd/augmatch"],
            cwd=module,
            env=os.environ | {"CGO_ENABLED": "0"},
            check=True,
        )
        build_data["artifacts"].append(f"/{binary.as_posix()}")
        build_data["extra_metadata"][str(module / "LICENSE")] = "LICENSE"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{PLATFORMS[system, processor]}"
