"""Kill a worker together with its children: on request, and when this process dies, however it dies.

The worker cannot watch for that itself, since FLINT holds the interpreter lock for as long as it computes.
"""

import contextlib
import os
import signal
import subprocess
import sys

if sys.platform == "win32":
    import ctypes
    import struct
    from ctypes.wintypes import HANDLE

    _EXTENDED_LIMITS, _KILL_ON_CLOSE, _SET_QUOTA_AND_TERMINATE = 9, 0x2000, 0x0101
    _LIMITS_LAYOUT = "@2qI2NIN2I6Q4N"  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose third field holds the flags

    class Tether:
        """A job object: Windows ends its processes when the last handle to it closes."""

        descriptors: tuple[int, ...] = ()

        def __init__(self, pid: int) -> None:
            self._kernel = kernel = ctypes.WinDLL("kernel32")
            kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = HANDLE
            self._job = HANDLE(kernel.CreateJobObjectW(None, None))
            limits = struct.pack(_LIMITS_LAYOUT, 0, 0, _KILL_ON_CLOSE, *[0] * 16)
            kernel.SetInformationJobObject(self._job, _EXTENDED_LIMITS, limits, len(limits))
            process = HANDLE(kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
            kernel.AssignProcessToJobObject(self._job, process)
            kernel.CloseHandle(process)
            self._pid = pid

        def kill(self) -> None:
            with contextlib.suppress(OSError):
                os.kill(self._pid, signal.SIGTERM)
            self._kernel.CloseHandle(self._job)

else:

    class Tether:
        """A shell that waits on a pipe from this process, and kills the worker's process group when it closes."""

        def __init__(self, pid: int) -> None:
            self._group = pid
            far_end, near_end = os.pipe()
            self.descriptors: tuple[int, ...] = (near_end,)
            self._shell = subprocess.Popen(
                ["/bin/sh", "-c", f"read line; kill -s KILL -- -{pid}"],
                stdin=far_end,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            os.close(far_end)

        def kill(self) -> None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._group, signal.SIGKILL)
            self._shell.kill()
            self._shell.wait()
