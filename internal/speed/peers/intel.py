"""Model one call of a function on Intel's Sapphire Rapids: intel.py PATTERN PROGRAM [ARGUMENT...]

The program runs on this machine, which must have its instructions. The function is the first whose name
matches the pattern, and its third call is stepped through, on the program's main thread. llvm-mca then
schedules those instructions, with no miss of a cache and no wait for a store. It needs Debian's llvm-19.
"""

import ctypes
import os
import re
import signal
import subprocess
import sys
from typing import NamedTuple

TRACE_ME, PEEK, PEEK_REGISTER, POKE, POKE_REGISTER, CONTINUE, STEP = 0, 1, 3, 4, 6, 7, 9
SEIZE, INTERRUPT = 0x4206, 0x4207
RIP, RSP = 16 * 8, 19 * 8  # offsets in the kernel's record of the registers

ptrace = ctypes.CDLL(None).ptrace
ptrace.argtypes, ptrace.restype = [ctypes.c_long] * 4, ctypes.c_long


class Instruction(NamedTuple):
    function: str
    text: str


def disassemble(program: str) -> dict[int, Instruction]:
    """Return the instruction at each address. The program must be linked at a fixed one."""
    listing = subprocess.run(["llvm-objdump-19", "-dC", "--no-show-raw-insn", program], check=True, capture_output=True, text=True)
    code, function = {}, ""
    for line in listing.stdout.splitlines():
        if label := re.fullmatch(r"[0-9a-f]+ <(.*)>:", line):
            function = label[1]
        elif found := re.match(r" *([0-9a-f]+):\s+([^#<]+)", line):
            # llvm-mca guesses 100 cycles for the body of a call, but the trace has the body.
            code[int(found[1], 16)] = Instruction(function, re.sub(r"^(call|ret).*", "jmp 0", found[2]))
    return code


def trace(command: list[str], entry: int) -> list[int]:
    """Return the address of each instruction of the third call."""
    if (pid := os.fork()) == 0:
        ptrace(TRACE_ME, 0, 0, 0)
        os.execve(command[0], command, {**os.environ, "GODEBUG": os.environ.get("GODEBUG", "") + ",asyncpreemptoff=1"})

    def resume(how: int) -> None:
        while ptrace(how, pid, 0, 0) == 0 and os.WIFSTOPPED(status := os.waitpid(pid, 0)[1]):
            if os.WSTOPSIG(status) == signal.SIGTRAP:
                return
        sys.exit("the program ended before the third call")

    os.waitpid(pid, 0)
    word = ptrace(PEEK, pid, entry, 0)
    for call in range(3):
        if call > 0:
            resume(STEP)
        ptrace(POKE, pid, entry, word & ~0xFF | 0xCC)  # a breakpoint
        resume(CONTINUE)
        ptrace(POKE, pid, entry, word)
        ptrace(POKE_REGISTER, pid, RIP, entry)
    for thread in map(int, os.listdir(f"/proc/{pid}/task")):
        if thread != pid:  # Go's monitor would find the call slow, and preempt it.
            ptrace(SEIZE, thread, 0, 0)
            ptrace(INTERRUPT, thread, 0, 0)
    addresses, stack = [], ptrace(PEEK_REGISTER, pid, RSP, 0)
    while ptrace(PEEK_REGISTER, pid, RSP, 0) <= stack:
        addresses.append(ptrace(PEEK_REGISTER, pid, RIP, 0))
        resume(STEP)
    os.kill(pid, signal.SIGKILL)
    return addresses


def cycles(instructions: list[Instruction]) -> int:
    repeats = 1 + 5000 // len(instructions)  # Short calls overlap, as they do in a benchmark.
    command = ["llvm-mca-19", "-mcpu=sapphirerapids", f"-iterations={repeats}", "-all-views=false", "-summary-view"]
    report = subprocess.run(command, input="\n".join(i.text for i in instructions), check=True, capture_output=True, text=True)
    return int(re.findall(r"Total Cycles:\s+(\d+)", report.stdout)[0]) // repeats


def main(pattern: str, *command: str) -> None:
    code = disassemble(command[0])
    entry = next(address for address, i in code.items() if re.search(pattern, i.function))
    run = [code[address] for address in trace(list(command), entry) if address in code]
    if any("morestack" in i.function for i in run):
        sys.exit("Go preempted the call: run this again")
    print(f"{cycles(run)} cycles, {len(run)} instructions")
    for function in dict.fromkeys(i.function for i in run):
        if 20 * len(own := [i for i in run if i.function == function]) > len(run) > len(own):
            print(f"  {cycles(own)} alone in {function}")


if __name__ == "__main__":
    main(*sys.argv[1:])
