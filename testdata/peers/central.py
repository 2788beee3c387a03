"""A central system that is set up as in appendix 13, with the command that the suite hierarchy runs.

It shares nothing with the Go code. Each day is the times at which something starts.
"""
import sys
from datetime import datetime

A = "adaptive"
LAYOUTS = ["0000 5 0500 adaptive 1130 4 1600 22 1930 adaptive 2200 8"] * 5 + [
    "0000 5 0600 adaptive 1200 22 1530 8", "0000 5 0700 4 1800 22"]
BOARDS = {"M": ["12", "14", "16"], "E": ["5", "5", "10"], "X": ["14", "13", "18"], "a": [A] * 3}
SUB_NETWORK = ["0000 M 0500 a 1130 M 1600 X 1930 E", "0000 M 0500 a 1600 X 1930 E 2200 a", "0000 M 0500 a 1600 X 1930 E",
               "0000 M 0500 a 1130 X 1600 E", "0000 M 0500 a 1130 E", "0000 M 1200 E", "0000 - 0700 M 1800 E"]
CONFIGURATION = ["0000 M 0500 X 1130 M 1600 a 1930 E 2200 a", "0000 M 0500 a", "0000 M 0500 a 1930 -", "0000 -", "0000 -",
                 "0000 a 0600 M 1200 E", "0000 a 0700 M 1800 E"]
ACTIVE = ["0000 y", "0000 y 0500 n", "0000 y", "0000 n", "0000 n", "0000 n 1200 y 1600 n", "0000 y 1800 n"]


def at(day, time):
    words = day.split()
    return [what for start, what in zip(words[::2], words[1::2]) if start <= time][-1]


for line in sys.stdin:
    moment = datetime.fromisoformat(line.strip())
    day, time, special = moment.isoweekday() % 7, moment.strftime("%H%M"), line.startswith("2030-10-08")
    board = at(CONFIGURATION[day], time) if at(ACTIVE[day], time) == "y" and "--no-configurations" not in sys.argv else "-"
    if board == "-":
        board = at(SUB_NETWORK[day], time)
    plans = BOARDS.get(board, [at("0000 1 0600 2", time)] * 3) + [at(LAYOUTS[6 if special else day], time)]
    for intersection, plan in enumerate(plans, 1):
        print(line.strip(), intersection, plan)
