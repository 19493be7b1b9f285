"""Making a function fail on entry."""

from faultcast.code.source.tripwires import Tripwire

# A `const fn` and a crate without `std` can panic, but cannot exit.
TRIPWIRE = Tripwire(b'if %d > 0 { panic!("Entered"); }')
