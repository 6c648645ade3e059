"""Has one version write a report of each kind."""
from promises import DATA_CACHE


def write_reports(test, product, case, folder):
    """Writes KIND.json and KIND.csv for each kind, and timeline.csv."""
    def write(kind, program, *words, arguments=()):
        test.assert_succeeded(product.run(
            program, *words, "--json", folder / f"{kind}.json", "--csv", folder / f"{kind}.csv",
            *(["--", *arguments] if arguments else [])))

    def run(kind, *options):
        write(kind, "client", *case.options(), *options, arguments=case.arguments)

    def compare(kind, *options):
        write(kind, "plan", "compare", *case.options(), *options, arguments=case.arguments)

    folder.mkdir()
    run("lone", "--timeline", folder / "timeline.csv")
    run("native", "--native")
    run("data", "--cache", "8K", *DATA_CACHE)
    run("policy", "--scheme", "hcc-hybrid")
    for shard in (0, 1):
        run(f"shard-{shard}", "--devices", "4", "--shard", f"{shard}/2", "--cache", "2K,4K,8K",
            "--loss", "5", "--link", "ble")
    write("fleet", "plan", "merge", folder / "shard-0.json", folder / "shard-1.json")
    compare("comparison", "--cache", "2K,4K", "--schemes", "fifo,auto,victim,hcc-fifo")
    compare("other-comparison", "--cache", "2K,4K", "--schemes", "fifo,auto")
    write("comparisons", "plan", "merge", folder / "comparison.json",
          folder / "other-comparison.json")
