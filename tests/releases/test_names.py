"""No option, choice, JSON member, CSV column, metric or installed file of a release has gone."""
import json
import re

from harness import programs
from harness.watched import http_get
from promises import TRAINED, ReleaseTest
from releases import TODAY, each_release
from reports import write_reports

CHOICES = {
    "--scheme": "auto fifo frequency density adaptive flush units:2 pseudo-circular generational "
                "generational:45,10,45 victim victim-pin hcc-flush hcc-fifo hcc-units "
                "hcc-flush@l1 hcc-fifo@l1 hcc-units@l1 hcc-hybrid",
    "--partition": "block fragment function region",
    "--link": "paper 802.15.4 ble nb-iot lora uart none 9600bps,150ms",
    "--energy": "radio_mw=1 cycle_pj=1 sleep_uw=1 ram_uw_per_kb=1 bank_bytes=4K",
}
JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string"}


def members(value, path=""):
    """Yields the path of each member, and again with its type unless it is null."""
    yield path
    if isinstance(value, dict):
        for name, member in value.items():
            yield from members(member, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from members(item, f"{path}[]")
    elif value is not None:
        yield f"{path}: {JSON_TYPES[type(value)]}"


def names_in(report):
    text = report.read_text()
    if report.suffix == ".json":
        return set(members(json.loads(text)))
    return text.splitlines()[0].split(",")


class Names(ReleaseTest):
    def help(self, *command):
        return self.assert_succeeded(programs.run(*command, "--help")).stdout.decode()

    def commands(self, release):
        """Yields each command of the release with today's, as lists of words."""
        for name, path in release.files.items():
            # A link in bin/ leads to one of the scripts.
            if name.endswith(".sh") or name.startswith("bin/") and path.is_absolute():
                usage = self.help(path).partition("\n\n")[0]
                subcommands = re.findall(rf"{path.name} ([a-z]+) ", usage)
                for words in [[], *([word] for word in subcommands)]:
                    yield [path, *words], [TODAY.files[name], *words]
        yield [release.source / "deploy/test.sh"], [TODAY.source / "deploy/test.sh"]

    def test_options(self):
        def options(command):
            """Those that the help lists, and the environment variables that it names."""
            text = self.help(*command)
            listed = re.findall(r"^  (?:(-\w), )?(--[\w-]+)", text, re.MULTILINE)
            return {*sum(listed, ()), *re.findall(r"SOFTCACHE_\w+", text)} - {""}

        jobs = [pair for release, in each_release() for pair in self.commands(release)]
        self.assertIn("merge", [old[-1] for old, _ in jobs])
        self.check_each(lambda old, new: self.assert_none_gone(options(new), options(old)), jobs)

    def test_choices(self):
        def check(release, option, choice):
            case = release.example("cipher")
            training = self.spelt([TRAINED] if option == "--scheme" else [], case)
            self.assert_result(TODAY.client(*case.options(), *training, option, choice,
                                            arguments=case.arguments), case.result())

        self.check_each(check, each_release(*((option, choice) for option in CHOICES
                                              for choice in CHOICES[option].split())))

    def test_json_members_and_csv_columns(self):
        for release, in each_release():
            old, new = self.scratch / release.version, self.scratch / f"after-{release}"
            write_reports(self, release, release.example("cipher"), old)
            write_reports(self, TODAY, release.example("cipher"), new)
            self.check_each(lambda report: self.assert_none_gone(names_in(new / report.name),
                                                                 names_in(report)),
                            [(report,) for report in old.iterdir()])

    def test_metrics(self):
        def metrics(product, release):
            """Each metric with its type, and with each of its labels."""
            case = release.example("cipher")
            with product.server(case.program) as addresses:
                self.assert_succeeded(release.client("--connect", addresses.devices,
                                                     arguments=case.arguments))
                http_get(f"http://{addresses.metrics}/healthz")
                text = http_get(f"http://{addresses.metrics}/metrics")
            labelled = re.findall(r"^(\w+)\{(.*)\}", text, re.MULTILINE)
            return [*re.findall(r"^# TYPE (.*)", text, re.MULTILINE),
                    *re.findall(r"^\w+", text, re.MULTILINE),
                    *(f"{name} {label}" for name, labels in labelled
                      for label in re.findall(r'state="\w+"|\w+(?==")', labels))]

        self.check_each(lambda release: self.assert_none_gone(metrics(TODAY, release),
                                                              metrics(release, release)),
                        each_release())

    def test_installed_files(self):
        self.check_each(lambda release: self.assert_none_gone(TODAY.files, release.files),
                        each_release())
