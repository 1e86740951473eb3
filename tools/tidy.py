#!/usr/bin/python3
"""Runs clang-tidy on the given files, a folder's sources at a time. Called by tools/lint.

clang-tidy spends most of its time in library headers, so sources are pasted into one file and pay
for them once. Pasting, unlike #include, keeps the checks that look at the main file only. It can
also make private names clash, so a source with a finding is checked again alone, and only that
verdict counts.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LARGEST_BATCH = 24
FINDING = re.compile(r"^(?:(.+?):(\d+):\d+: )?(?:fatal )?(?:error|warning): ", re.MULTILINE)
PRECOMPILED = re.compile(r' (-Xclang )?-include(-pch)? (-Xclang )?("[^"]*|\S*)cmake_pch\S*')
COMPILER_ERROR = "[clang-diagnostic-error]"

Flags = tuple[str, ...]


def compile_flags() -> dict[Path, Flags]:
    flags = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        # Without the precompiled header, which is the compiler's own and hides missing includes.
        words = shlex.split(PRECOMPILED.sub("", entry["command"]))
        flags[Path(entry["file"]).resolve()] = tuple(words[1:words.index("-o")])
    return flags


def batches(files: list[Path]) -> list[tuple[list[Path], Flags]]:
    """Largest first. A file that CMake does not compile borrows the flags of the nearest one."""
    known = compile_flags()
    groups: dict[tuple[tuple[str, ...], Flags], list[Path]] = {}
    for file in files:
        nearest = file if file in known else next(
            source for folder in [*file.parents[:-len(ROOT.parts)], ROOT / "src"]
            for source in known if folder in source.parents)
        component = file.relative_to(ROOT).parent.parts[:2]
        groups.setdefault((component, known[nearest]), []).append(file)
    result = []
    for (_, flags), group in groups.items():
        group.sort(key=lambda file: file.suffix)
        count = 1 + sum(file.suffix == ".cpp" for file in group) // (LARGEST_BATCH + 1)
        result += [(group[start::count], flags) for start in range(count)]
    return sorted(result, key=lambda batch: -sum(file.stat().st_size for file in batch[0]))


def clang_tidy(source: Path, flags: Flags) -> list[str]:
    """The findings, each with its notes."""
    own_headers = re.sub(r"([^\w/ -])", r"\\\1", str(ROOT)) + "/(src|tests|examples)/"
    run = subprocess.run(
        ["clang-tidy-14", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
         f"--header-filter=^{own_headers}", str(source), "--", *flags,
         "-ferror-limit=0", "-Wno-unknown-warning-option"],
        capture_output=True, text=True, errors="replace")
    starts = [match.start() for match in FINDING.finditer(run.stdout)]
    if run.returncode != 0 and not starts:
        return [f"error: clang-tidy failed on {source} {COMPILER_ERROR}\n{run.stderr}"]
    return [run.stdout[start:end] for start, end in zip(starts, starts[1:] + [len(run.stdout)])]


def check_pasted(files: list[Path], flags: Flags) -> tuple[set[Path], list[str], bool]:
    """The files with findings, the findings in headers, and whether the whole compiled."""
    lines: list[bytes] = []
    owners: list[Path] = []
    for file in files:
        text = file.read_bytes() if file.suffix == ".cpp" else f'#include "{file}"'.encode()
        lines += text.split(b"\n")
        owners += [file] * (len(lines) - len(owners))
    with tempfile.TemporaryDirectory() as folder:
        pasted = Path(folder) / "pasted.cpp"
        pasted.write_bytes(b"\n".join(lines))
        beside = tuple({f"-iquote{file.parent}" for file in files})
        findings = clang_tidy(pasted, flags + beside)
    errors = [finding for finding in findings if COMPILER_ERROR in finding]
    suspects, elsewhere = set(), []
    for finding in errors or findings:
        place = FINDING.match(finding)
        if place and place[1] == str(pasted):
            suspects.add(owners[int(place[2]) - 1])
        else:
            elsewhere.append(finding)
    return suspects, elsewhere, not errors


def check(files: list[Path], flags: Flags) -> list[str]:
    if not files:
        return []
    if len(files) == 1 and files[0].suffix == ".cpp":
        return clang_tidy(files[0], flags)
    suspects, findings, compiled = check_pasted(files, flags)
    if len(files) == 1:
        return findings + [f"error: {file} cannot be included\n" for file in suspects]
    if not compiled:
        rest = [file for file in files if file not in suspects]
        halves = [rest] if suspects else [rest[::2], rest[1::2]]
        findings = [finding for half in halves for finding in check(half, flags)]
    return findings + [finding for file in sorted(suspects) for finding in check([file], flags)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    seen = set()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        work = batches([file.resolve() for file in arguments.files])
        for findings in pool.map(lambda batch: check(*batch), work):
            for finding in findings:
                headline = finding.partition("\n")[0]
                if headline not in seen:
                    seen.add(headline)
                    print(finding, end="", flush=True)
    return 1 if seen else 0


if __name__ == "__main__":
    sys.exit(main())
