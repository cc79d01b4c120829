import re
import shlex
import shutil
import sys

import pytest

from tests.support import assert_as_if_unbroken, finish, in_namespace, kit_command, start

LOOPBACK_UP = (
    "import fcntl, socket, struct; "
    "fcntl.ioctl(socket.socket(), 0x8914, struct.pack('16sH22x', b'lo', 0x41))"  # SIOCSIFFLAGS
)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_a_local_run_is_quiet_and_names_no_address_but_loopback(store, tmp_path):
    trace = tmp_path / "trace"
    prefix = [
        *in_namespace("net", shlex.join([sys.executable, "-c", LOOPBACK_UP])),
        *("strace", "-f", "--seccomp-bpf", "-qq", "-o", trace),
        *("-e", "trace=bind,connect,sendto,sendmsg,sendmmsg"),
    ]
    _, err = finish(start(*kit_command(store, "pause=2"), prefix=prefix, HOME=tmp_path))
    addresses = set(re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', trace.read_text()))
    assert "127.0.0.1" in addresses
    assert addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert "htons(53)" not in trace.read_text()
    assert all(" cells" in line for line in err.splitlines() if line)
    assert_as_if_unbroken(store)
