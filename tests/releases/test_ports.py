"""A port that was written from a release's manual and headers builds and runs today."""
import re
import shutil
import tempfile
from pathlib import Path

from harness import programs
from promises import ReleaseTest
from releases import TODAY, each_release

COMPILE = ["riscv64-unknown-elf-gcc", "-march=rv32imac", "-mabi=ilp32", "-misa-spec=2.2", "-Os",
           "-ffreestanding", "-nostdlib", "-Wall", "-Werror"]
LINK = "-Wl,--no-relax,-Ttext=0x80000000,-n"
HEADERS = [("softcache.h",), ("softcache.h", "-DSC_POLICIES=SC_WITH_ALL"),
           ("softcache_data.h", "-DSC_CORE_DATA=1")]
# A port fills these in, so an object that is already compiled depends on their layout.
CONFIGS = ("sc_config", "sc_data_config", "sc_data_sizes")
# It stands for every policy, so it grows with them.
GROWING = {"SC_WITH_ALL", "SC_POLICIES"}


class Example(ReleaseTest):
    def unpack(self, release):
        """Returns a folder with the example's files, and the manual's command that builds them."""
        page = (release.source / "docs/porting.md").read_text()
        blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        (folder / "board.c").write_text(blocks["c"])
        (folder / "entry.S").write_text(blocks["asm"])
        return folder, blocks["sh"]

    def run_in(self, folder, *command):
        self.assert_succeeded(programs.run("env", "-C", folder, "SOFTCACHE=.", *command))

    def check_runs(self, release, folder, server):
        case = release.example("cipher")
        with server.server(case.program) as addresses:
            run = TODAY.board("virt", folder / "board.elf", addresses.devices, "--realtime",
                              arguments=case.arguments)
        self.assertEqual((run.stderr.encode(), run.status), tuple(case.result()), run)

    def test_with_either_header_and_todays_library(self):
        def check(release, header_is_old):
            folder, command = self.unpack(release)
            shutil.copy((release if header_is_old else TODAY).shared("softcache.h"), folder)
            shutil.copy(TODAY.shared("libsoftcache.a"), folder)
            self.run_in(folder, "sh", "-ec", command)
            self.check_runs(release, folder, TODAY)

        self.check_each(check, each_release((True,), (False,)))

    def test_as_an_object_with_each_form_of_todays_core(self):
        def check(release, core, *flags):
            folder, _ = self.unpack(release)
            self.run_in(folder, *COMPILE, "-I", release.shared("softcache.h").parent, *flags,
                        "-c", "board.c")
            self.run_in(folder, *COMPILE, *flags, LINK, "entry.S", "board.o", TODAY.shared(core),
                        "-lgcc", "-o", "board.elf")
            self.check_runs(release, folder, release)

        self.check_each(check, each_release(
            ("libsoftcache.a",), ("softcache-core.c",),
            ("softcache-core-policies.c", "-DSC_CORE_EVENTS=0", "-DSC_POLICIES=SC_WITH_ALL")))


class Headers(ReleaseTest):
    def compiled(self, product, header, flags, text, *mode):
        """What the compiler makes of the text, after the header."""
        return self.assert_succeeded(programs.run(
            *COMPILE, *flags, "-include", product.shared(header), *mode, "-x", "c", "-", "-o", "-",
            stdin=text.encode())).stdout.decode()

    def declarations(self, product, header, flags):
        return self.compiled(product, header, flags, "", "-E", "-P")

    def names(self, product, header, flags):
        """All but the include guards."""
        text = self.compiled(product, header, flags, "", "-E", "-P", "-dD")
        return set(re.findall(r"\b(?:sc|SC)_\w+\b(?<!_H)", text))

    def values(self, product, header, flags, expressions):
        text = "".join(f"const unsigned value{index}[] = {{1, {expression}}};\n"
                       for index, expression in enumerate(expressions))
        found = dict(re.findall(r"^value(\d+):\n\s*\.word\s+1\n\s*\.word\s+(\S+)",
                                self.compiled(product, header, flags, text, "-S"), re.MULTILINE))
        return {expression: found[str(index)] for index, expression in enumerate(expressions)}

    def members(self, release, header, flags):
        """Yields (struct, member)."""
        text = self.declarations(release, header, flags)
        for struct, body in re.findall(r"struct [^;{}]*?(sc_\w+) \{(.*?)\};", text, re.DOTALL):
            for declaration in body.split(";"):
                pointer = re.findall(r"\(\*(\w+)\)\(", declaration)
                for member in pointer or re.findall(r"(\w+)(?:\[\w*\])?(?:,|$)", declaration):
                    yield struct, member

    def test_no_name_has_gone(self):
        def check(release, header, *flags):
            self.assert_none_gone(self.names(TODAY, header, flags),
                                  self.names(release, header, flags))

        self.check_each(check, each_release(*HEADERS))

    def test_constants_and_the_layout_of_configs_are_unchanged(self):
        def check(release, header, *flags):
            expressions = sorted(name for name in self.names(release, header, flags) - GROWING
                                 if name.isupper() and name != "SC_NO_DATA_CACHE")
            expressions += [f"__builtin_offsetof(struct {struct}, {member})"
                            + ("" if struct in CONFIGS else " * 0")
                            for struct, member in self.members(release, header, flags)]
            self.assertIn("__builtin_offsetof(struct sc_config, notify)", expressions)
            self.assertEqual(self.values(TODAY, header, flags, expressions),
                             self.values(release, header, flags, expressions))

        self.check_each(check, each_release(*HEADERS))

    def test_functions_keep_their_types(self):
        def check(release, header, *flags):
            prototypes = re.findall(r"^(?!static|typedef)\w[\w *]*\bsc_\w+\([^;{}]*\);",
                                    self.declarations(release, header, flags), re.MULTILINE)
            self.assertTrue(prototypes)
            self.compiled(TODAY, header, flags, "\n".join(prototypes), "-S")

        self.check_each(check, each_release(*HEADERS))

    def test_the_library_keeps_its_symbols(self):
        def symbols(product):
            return re.findall(r"^(\w+) [A-Z] ", self.assert_succeeded(programs.run(
                "riscv64-unknown-elf-nm", "--defined-only", "--portability",
                product.shared("libsoftcache.a"))).stdout.decode(), re.MULTILINE)

        self.check_each(lambda release: self.assert_none_gone(symbols(TODAY), symbols(release)),
                        each_release())
