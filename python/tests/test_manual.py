import re
import subprocess
import sys
from pathlib import Path

from support import EXAMPLES, ROOT


def test_the_manuals_examples_run_as_one_script(tmp_path: Path) -> None:
    blocks = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text())
    assert blocks
    (tmp_path / "manual.py").write_text("\n".join(blocks))
    (tmp_path / "examples").symlink_to(EXAMPLES)
    done = subprocess.run([sys.executable, "manual.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert "PricingWarning" not in done.stderr
