"""A release's plan files and reports open whole in today's programs."""
import json
import tempfile
from pathlib import Path

from promises import CONSTANTS_CACHE, DATA_CACHE, TRAINED, ReleaseTest
from releases import TODAY, each_release
from reports import write_reports
from test_formats import assert_holds

# The device's options, and how its plan is made.
PLANS = [
    (("--cache", "2K"), ()),
    (("--cache", "2K"), ("--scheme", "fifo", "--pin", "memcpy")),
    (("--cache", "2K"), ("--scheme", "frequency", "--partition", "block")),
    (("--cache", "2K"), ("--scheme", "adaptive")),
    (("--cache", "2K"), ("--scheme", "generational")),
    (("--cache", "2K"), ("--scheme", "victim-pin")),
    (("--cache", "2K"), ("--scheme", "hcc-hybrid", "--l2", "2K")),
    (("--cache", "8K", *DATA_CACHE), ()),
    (("--cache", "8K", *CONSTANTS_CACHE), ()),
]


class Plans(ReleaseTest):
    def new_file(self):
        return Path(tempfile.mkdtemp(dir=self.scratch), "cipher.plan")

    def make_plan(self, product, case, *options):
        plan = self.new_file()
        self.assert_succeeded(product.run("plan", "plan", *case.options(), "-o", plan,
                                          *self.spelt(options, case)))
        return plan

    def check_serves_as_it_did(self, release, case, device, plan):
        self.assert_no_worse(self.run_served(release, TODAY, case, device, ["--plan", plan]),
                             self.run_served(release, release, case, device, ["--plan", plan]))

    def test_old_plans_serve_old_and_new_devices(self):
        def check(release, device, planning):
            case = release.example("cipher")
            plan = self.make_plan(release, case, TRAINED, *device, *planning)
            self.check_serves_as_it_did(release, case, device, plan)
            self.assert_result(TODAY.client(*case.options(), "--plan", plan, *device,
                                            arguments=case.arguments), case.result())
            self.assert_succeeded(TODAY.run("plan", "explain", *case.options(), "--plan", plan,
                                            *device, "--", *case.arguments))

        self.check_each(check, each_release(*PLANS))

    def test_an_old_plan_keeps_its_profile_for_other_sizes(self):
        def check(release):
            case = release.example("cipher")
            plan = self.make_plan(release, case, TRAINED, "--cache", "2K")
            self.check_serves_as_it_did(release, case, ["--cache", "3K"], plan)
            self.assert_succeeded(TODAY.run("plan", "compare", *case.options(), "--plan", plan,
                                            "--cache", "2K,3K", "--", *case.arguments))

        self.check_each(check, each_release())

    def test_a_plan_that_an_old_server_learnt(self):
        def check(release):
            case, plan, device = release.example("cipher"), self.new_file(), ["--cache", "2K"]
            self.run_served(release, release, case, device, [TRAINED, "--learn", plan])
            self.check_serves_as_it_did(release, case, device, plan)

        self.check_each(check, each_release())

    def test_todays_plans_serve_old_devices(self):
        def check(release, device, planning):
            case = release.example("cipher")
            plan = self.make_plan(TODAY, case, TRAINED, *device, *planning)
            self.run_served(release, TODAY, case, device, ["--plan", plan])

        self.check_each(check, each_release(*PLANS))


class Reports(ReleaseTest):
    def merged(self, *reports):
        with tempfile.TemporaryDirectory() as folder:
            files = {form: Path(folder, f"merged.{form}") for form in ("json", "csv", "html")}
            self.assert_succeeded(TODAY.run("plan", "merge", *reports, *(
                word for form, path in files.items() for word in (f"--{form}", path))))
            self.assertIn("<table", files["html"].read_text())
            return json.loads(files["json"].read_text())

    def test_old_reports_are_read_without_loss(self):
        def check(expected, *reports):
            assert_holds(self, self.merged(*reports), json.loads(expected.read_text()))

        for release, in each_release():
            folder = self.scratch / release.version
            write_reports(self, release, release.example("cipher"), folder)
            self.check_each(check, [*((path, path) for path in folder.glob("*.json")),
                                    (folder / "fleet.json", *folder.glob("shard-*.json"))])
