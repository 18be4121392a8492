# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The harness's command line."""

import argparse
import sys
from pathlib import Path

from . import arch, demo, guest, kernels, lint, packages, proofs, runner, suites
from .host import Error, say, stop_on_signals, tail


def _guest(options: argparse.Namespace) -> bool:
    job = guest.from_options(options)
    names = job.kernel or ["6.12"]
    extra = []
    if options.job:
        job.set_job(options.job.resolve(), options.arguments)
        extra = guest.header(options.job, "packages")
    elif not job.script:
        raise Error("name a script or a C file, or give commands with -c")
    packages.require([*extra, *(p for name in names for p in job.needs(name))])
    good = True
    for name in names:
        outcome = guest.run(job, kernels.get(name), echo=True)
        if options.log or outcome.problems:
            print(outcome.log if options.log else tail(outcome.log),
                  file=sys.stderr)
        for problem in outcome.problems[:5]:
            say(f"{name}: {problem}")
        good &= not outcome.problems
    return good


def _kdir(options: argparse.Namespace) -> bool:
    packages.require(kernels.needs(options.name))
    entry = kernels.get(options.name).entry
    print(entry if options.name in kernels.RECIPES else entry / "build")
    return True


def _source(options: argparse.Namespace) -> bool:
    packages.require(kernels.needs("source"))
    print(kernels.source())
    return True


def _install(options: argparse.Namespace) -> bool:
    packages.require(options.names)
    return True


def _all_jobs() -> list[runner.Job]:
    """checkpatch leads, as it is the longest job of a first run."""
    checkpatch, *linters = lint.jobs()
    return [checkpatch, *suites.jobs(), *linters]


def _test(options: argparse.Namespace) -> bool:
    jobs = _all_jobs()
    return runner.run([job for job in jobs if job.quick], options.only, options.verbose,
                      [job for job in jobs if not job.quick])


def _test_full(options: argparse.Namespace) -> bool:
    jobs = [job for job in _all_jobs() if not (options.rest and job.quick)]
    return runner.run(jobs, options.only, options.verbose)


def _test_distros(options: argparse.Namespace) -> bool:
    return runner.run(suites.distro_jobs(), options.only, options.verbose)


def _test_arch(options: argparse.Namespace) -> bool:
    return runner.run(arch.jobs(), options.only, options.verbose)


def _proofs(options: argparse.Namespace) -> bool:
    stamp = proofs.stamp()
    if options.changed and stamp.exists():
        print("skip proofs: they have passed, and their inputs have not changed since")
        return True
    good = runner.run(suites.proof_jobs(), options.only, options.verbose)
    if good and not options.only:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.touch()
    return good


def _kunit(options: argparse.Namespace) -> bool:
    tree = options.tree and options.tree.expanduser().resolve()
    return runner.run([suites.kunit("uml", tree, options.filter)], [], True)


def _demo(options: argparse.Namespace) -> bool:
    return demo.run(options.keys, options.hash_options)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tests/harness/run")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    for name, action, text in (
            ("test", _test, "run the userspace tests, KUnit, and the guest tests on one kernel"),
            ("test-full", _test_full, "also run further kernels and builds, and the linters"),
            ("test-distros", _test_distros, "test on Debian's newest kernels"),
            ("proofs", _proofs, "have Coq check compact32's theorem, and test the C against it"),
            ("test-arch", _test_arch, "test other architectures, and clang")):
        command = commands.add_parser(name, help=text)
        command.set_defaults(action=action)
        command.add_argument("-v", "--verbose", action="store_true",
                             help="show the output of what passes too")
        command.add_argument("only", nargs="*", metavar="WORD",
                             help="run only jobs with such a word in the name")
        if name == "test-full":
            command.add_argument("--rest", action="store_true",
                                 help='leave out what "test" runs')
        if name == "proofs":
            command.add_argument("--changed", action="store_true",
                                 help="do nothing if the same inputs have passed")

    command = commands.add_parser("kunit", help="run the KUnit suites in UML")
    command.set_defaults(action=_kunit)
    command.add_argument("--tree", type=Path, help="a kernel's source tree")
    command.add_argument("--filter", default="", metavar="SUITE.CASE",
                         help="run only what this glob matches")

    command = commands.add_parser("demo", help="hash real keys in a guest")
    command.set_defaults(action=_demo)
    command.add_argument("--keys", type=Path, help="a file of 32-bit keys")
    command.add_argument("--hash-options", default="", metavar="OPTIONS",
                         help="how dtab hash is to read it")

    command = commands.add_parser("guest", help="run a job in a guest")
    command.set_defaults(action=_guest)
    guest.add_options(command)
    command.add_argument("--log", action="store_true",
                         help="show the whole kernel log")
    command.add_argument("-c", dest="script", default="", metavar="COMMANDS",
                         help="run these shell commands")
    command.add_argument("job", nargs="?", type=Path,
                         help="or this script or C file, with the options of "
                              "its header")
    command.add_argument("arguments", nargs=argparse.REMAINDER)

    command = commands.add_parser("kdir", help="print a kernel's KDIR")
    command.set_defaults(action=_kdir)
    command.add_argument("name", choices=kernels.NAMES)

    command = commands.add_parser("source", help="print where Linux's source is")
    command.set_defaults(action=_source)

    command = commands.add_parser("install", help="install missing packages")
    command.set_defaults(action=_install)
    command.add_argument("names", nargs="+", metavar="PACKAGE")
    return parser


def main() -> int:
    stop_on_signals()
    parser = _parser()
    try:
        options = parser.parse_args()
        if getattr(options, "job", None):
            options = parser.parse_args(
                ["guest", *guest.header(options.job, "guest"), *sys.argv[2:]])
        return 0 if options.action(options) else 1
    except Error as error:
        say(str(error))
        return 1


if __name__ == "__main__":
    sys.exit(main())
