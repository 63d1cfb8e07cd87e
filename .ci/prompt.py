"""Type the examples of each page into a real Sage prompt, which has none of the doctests' imports."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

MARK = "@@@"
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def failures(sage: str, page: Path) -> list[str]:
    text = page.read_text().replace("sage: ", ">>> ").replace("....: ", "... ")
    examples = doctest.DocTestParser().get_examples(text)
    examples = [example for example in examples if "# optional" not in example.source]
    if not examples:
        return []
    typed = "".join(f"{example.source}\nprint({MARK!r})\n" for example in examples)
    session = subprocess.run([sage, "-q"], input=typed, capture_output=True, text=True, timeout=600)
    answers = re.sub(r"sage: |\.\.\.\.: ", "", session.stdout).split(MARK)[:-1]
    if len(answers) != len(examples):
        return [f"{page}: the session ended early\n{session.stderr}"]
    print(f"{page}: typed {len(examples)} examples into {sage}")
    return [
        f"{page}: {example.source}gave {answer}"
        for example, answer in zip(examples, answers)
        if not doctest.OutputChecker().check_output(
            f"...{example.exc_msg.strip()}" if example.exc_msg else example.want.strip(),
            answer.strip(),
            FLAGS,
        )
    ]


if __name__ == "__main__":
    found = [failure for page in sys.argv[2:] for failure in failures(sys.argv[1], Path(page))]
    sys.exit("\n".join(found) or None)
