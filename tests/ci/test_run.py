"""What .ci/run reports, for a made-up project whose tests pass, fail and skip in every way."""
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

CI = Path(__file__).resolve().parents[2] / ".ci"

PROJECT = {
    "deploy/install-packages.sh": "#!/bin/sh\n",
    "deploy/configure.sh": '#!/bin/sh\nmeson setup "$1" >/dev/null\n',
    "meson.build": """
project('made_up', 'c')
python = find_program('python3')
test('passes', python, args: ['-c', ''], suite: 'deploy')
test('fails', python, args: ['-c', 'exit(1)'], suite: 'deploy')
test('whole', python, args: ['-c', 'exit(77)'], suite: 'deploy')
test('named', python, args: [files('cases.py'), '-v'], suite: 'deploy')
test('unnamed', python, args: [files('cases.py'), 'Cases.test_plain'], suite: 'deploy')
test('cmocka', executable('cases', 'cases.c', dependencies: dependency('cmocka')), suite: 'deploy')
""",
    "cases.py": """
import unittest
class Cases(unittest.TestCase):
    def test_described(self):
        'A docstring.'
        self.skipTest('one')
    def test_passes(self):
        pass
    @unittest.skip('two')
    def test_plain(self):
        pass
    def test_with_subtest(self):
        with self.subTest('part'):
            self.skipTest('three')
unittest.main()
""",
    "cases.c": """
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <cmocka.h>
static void left_out(void **state) { skip(); }
int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(left_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
""",
}


class Run(unittest.TestCase):
    maxDiff = None

    def test_it_names_and_counts_what_was_skipped(self):
        with tempfile.TemporaryDirectory() as root:
            shutil.copytree(CI, Path(root, ".ci"))
            for name, text in PROJECT.items():
                path = Path(root, name)
                path.parent.mkdir(exist_ok=True)
                path.write_text(text)
                path.chmod(0o755)
            done = subprocess.run([f"{root}/.ci/run", "deploy"], capture_output=True, text=True)
        _, *named, last = done.stdout.partition("== done")[2].splitlines()
        self.assertCountEqual([line.replace("build: ", "") for line in named], [
            "SKIPPED: whole",
            "SKIPPED: named: __main__.Cases.test_described, 'one'",
            "SKIPPED: named: __main__.Cases.test_plain, 'two'",
            "SKIPPED: named: __main__.Cases.test_with_subtest, 'three'",
            "SKIPPED: unnamed: a case that unittest names only with -v",
            "SKIPPED: cmocka: left_out",
            "FAILED: fails"])
        # Installing and configuring count as two.
        self.assertEqual((last, done.returncode), ("6 passed, 1 failed, 6 skipped", 1))
