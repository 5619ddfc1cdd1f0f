import sys
from pathlib import Path

answer, output = (Path(path).read_bytes().strip() for path in sys.argv[2:4])
error = abs(int(answer) - int(output)) if output.isdigit() else 2
print({0: 1, 1: 0.5}.get(error, 0))
