#!/usr/bin/env python3
"""Times `darn trace` on 1,000 steps of a bubble sort in each language, the build included.

Beside it is the time to build and run the same program without darn. Exits with 1 if a language is over its aim.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from tables import timed

STEPS = 1000
# The name of the file, the aim in seconds, the plain commands, and the text.
PROGRAMS = [
    ("sort.py", 2, "python3 sort.py", """
def swap(a, j):
    a[j], a[j + 1] = a[j + 1], a[j]
a = []
for i in range(40):
    a.append(i * 79 % 101)
for i in range(40):
    for j in range(39 - i):
        if a[j] > a[j + 1]:
            swap(a, j)
    print(a[39 - i])
"""),
    ("sort.js", 5, "node sort.js", """
function swap(a, j) {
  [a[j], a[j + 1]] = [a[j + 1], a[j]];
}
const a = [];
for (let i = 0; i < 40; i++)
  a.push(i * 79 % 101);
for (let i = 0; i < 40; i++) {
  for (let j = 0; j < 39 - i; j++)
    if (a[j] > a[j + 1])
      swap(a, j);
  console.log(a[39 - i]);
}
"""),
    ("Sort.java", 5, "javac Sort.java && java Sort", """
import java.util.*;
public class Sort {
    static void swap(List<Integer> a, int j) {
        a.set(j, a.set(j + 1, a.get(j)));
    }
    public static void main(String[] args) {
        List<Integer> a = new ArrayList<>();
        for (int i = 0; i < 40; i++)
            a.add(i * 79 % 101);
        for (int i = 0; i < 40; i++) {
            for (int j = 0; j < 39 - i; j++)
                if (a.get(j) > a.get(j + 1))
                    swap(a, j);
            System.out.println(a.get(39 - i));
        }
    }
}
"""),
    ("sort.c", 5, "cc sort.c && ./a.out", """
#include <stdio.h>
void swap(int a[], int j) {
    int kept = a[j];
    a[j] = a[j + 1];
    a[j + 1] = kept;
}
int main(void) {
    int a[100], i, j;
    for (i = 0; i < 40; i++)
        a[i] = i * 79 % 101;
    for (i = 0; i < 40; i++) {
        for (j = 0; j < 39 - i; j++)
            if (a[j] > a[j + 1])
                swap(a, j);
        printf("%d\\n", a[39 - i]);
    }
}
"""),
    ("sort.cpp", 5, "c++ sort.cpp && ./a.out", """
#include <iostream>
#include <vector>
void swap(std::vector<int> &a, int j) {
    std::swap(a[j], a[j + 1]);
}
int main() {
    std::vector<int> a;
    for (int i = 0; i < 40; i++)
        a.push_back(i * 79 % 101);
    for (int i = 0; i < 40; i++) {
        for (int j = 0; j < 39 - i; j++)
            if (a[j] > a[j + 1])
                swap(a, j);
        std::cout << a[39 - i] << std::endl;
    }
}
"""),
    ("sort.pas", 5, "fpc sort.pas && ./sort", """
var a: array[0..39] of integer; i, j: integer;
procedure Swap(j: integer);
var kept: integer;
begin
  kept := a[j];
  a[j] := a[j + 1];
  a[j + 1] := kept;
end;
begin
  for i := 0 to 39 do
    a[i] := i * 79 mod 101;
  for i := 0 to 39 do begin
    for j := 0 to 38 - i do
      if a[j] > a[j + 1] then
        Swap(j);
    writeln(a[39 - i]);
  end;
end.
"""),
]  # fmt: skip


def time_trace(darn: Path, program: Path, steps: int) -> float:
    command: list[str | Path] = [darn, "trace", "--format", "json", "--steps", str(steps), "--seconds", "100", program.name]
    seconds, output = timed(command, program.parent, (1,))
    if len(output.splitlines()) != steps:
        sys.exit(f"{program.name} gave {len(output.splitlines())} steps")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("darn", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    is_within_aims = True
    for name, aim, plain, text in PROGRAMS:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_text(text, encoding="utf-8")
            traced, bare = [], []
            for _ in range(arguments.rounds):
                traced.append(time_trace(arguments.darn.resolve(), Path(folder, name), STEPS))
                bare.append(timed(["sh", "-c", plain], Path(folder))[0])
        own, other = statistics.median(traced), statistics.median(bare)
        print(f"{name:<10} {own:5.2f} s (aim {aim} s), a plain run {other:5.2f} s, ratio {own / other:.1f}")
        is_within_aims &= own <= aim
    sys.exit(not is_within_aims)


if __name__ == "__main__":
    main()
