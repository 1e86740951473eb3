"""The documentation against the program."""

import re
import subprocess

READS_A_KEY = re.compile(
    r'(?:\.|->)(?:number|positive_number|integer|flag|text|choice|path|formula|numbers|integers'
    r'|formulas|names|name_lists|has|choose)\(\s*(?:[^,;]+?,\s*)??"(\w+)"')


def pages(root):
    return [root / "README.md", *sorted((root / "docs").glob("*.md"))]


def test_the_reference_has_a_row_for_every_key_that_the_program_reads(root):
    accepted = {key for source in (root / "src").rglob("*.?pp")
                for key in READS_A_KEY.findall(source.read_text())}
    assert {"gamma", "max_wall_seconds", "jitter", "flux"} <= accepted
    first_columns = [column for page in pages(root)
                     for column in re.findall(r"^\| (`[^|]*)\|", page.read_text(), re.MULTILINE)]
    documented = set(re.findall(r"\.(\w+)`", " ".join(first_columns)))
    assert accepted - documented == set()


def test_every_link_leads_somewhere_and_the_readme_lists_every_page(root):
    for page in pages(root):
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", prose):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
    listed = (root / "README.md").read_text()
    assert [page.name for page in pages(root)[1:] if f"docs/{page.name}" not in listed] == []


def test_the_tutorials_files_give_the_pitot_pressure(machstem, root):
    """Rayleigh's formula at Mach 3: 12.06 times the free stream's pressure."""
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (root / "docs/tutorial.md").read_text(), re.S))
    machstem.write_case(blocks["c"], "cylinder.geo")
    subprocess.run(["gmsh", "-2", "-order", "2", "-clscale", "2", "-v", "1", "cylinder.geo"],
                   cwd=machstem.folder, check=True)
    run = machstem.run(machstem.write_case(blocks["toml"]))
    highest = max(float(row["p"]) for row in run.table("wall_cylinder.csv"))
    assert abs(highest / 12.06 - 1) < 0.05
