"""Making a function fail on entry."""

from faultcast.code.source.tripwires import Tripwire

# No caller can recover from the panic of another goroutine.
TRIPWIRE = Tripwire(b'if %d > 0 { go panic("Entered"); select {} };')
