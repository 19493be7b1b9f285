"""Where a run's failures are to be expected, along which paths, and which fix would help most."""

from faultcast.code.reliability.assessment import Assessment, assess, assess_analysis
from faultcast.code.reliability.program import ModelledProgram, ReliabilityOptions, program_of

__all__ = ["Assessment", "ModelledProgram", "ReliabilityOptions", "assess", "assess_analysis", "program_of"]
