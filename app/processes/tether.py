"""Becomes another program, which ends when its parent does. `launcher.start_tethered` runs it.

Linux keeps a process's wish to be killed with its parent across an `exec`.
"""

import os
import sys

from app.processes.child import bind_to_parent
from app.processes.launcher import PROGRAM_ENVIRONMENT

if __name__ == "__main__":
    parent, folder, *command = sys.argv[1:]
    bind_to_parent(parent=int(parent))
    os.chdir(folder)
    os.execve(command[0], command, PROGRAM_ENVIRONMENT)
