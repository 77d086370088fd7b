"""The commands and code samples of the README and docs/."""
import re
from dataclasses import dataclass

from support import ROOT

PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]
BUILDING = r"tools/(test|fuzz)\b(?! &&)|cmake |sudo |dpkg-|rattler-build |micromamba "


@dataclass(frozen=True)
class Sample:
    language: str  # "sh" for an indented command, else its fence's; "text" is output
    text: str

    @property
    def builds(self):
        return self.language == "sh" and bool(re.match(BUILDING, self.text))

    @property
    def benchmark(self):
        found = re.search(r"bench/([\w.-]+)", self.text)
        return found and found[1]


def samples_in(page):
    """In order. A command within a sentence counts if it has a flag and no PLACEHOLDER."""
    pattern = (r"^```(\w*)\n((?s:.*?))^```$|^    (\S(?:.*\\\n)*.*)|"
               r"`(uwbphy (?:[a-z]+ )?--[^`A-Z…|]*)`")
    return [Sample(language, fenced) if fenced else
            Sample("sh", re.sub(r" +#.*|\\\n +", "", indented or inline))
            for language, fenced, indented, inline in
            re.findall(pattern, (ROOT / page).read_text(), re.MULTILINE)]


def building_commands(page):
    return [sample.text for sample in samples_in(page) if sample.builds]
