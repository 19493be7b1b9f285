"""What every profile comes down to."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from faultcast.code.stacks.frames import TOP_LEVEL, Frame
from faultcast.code.stacks.source_maps import SourceMaps

Stack = tuple[Frame, ...]
"""The outermost call first."""


@dataclass(frozen=True)
class Profile:
    name: str
    samples: dict[Stack, float]
    notices: tuple[str, ...] = ()

    def in_source(self, root: Path) -> "Profile":
        """With the frames of compiled JavaScript moved to where their source maps lead."""
        maps = SourceMaps(root, [self.name])
        moved = {
            frame: Frame(TOP_LEVEL if frame.function == TOP_LEVEL else "", original.file, original.line)
            for frame in sorted(
                {frame for stack in self.samples for frame in stack}, key=lambda frame: frame.file
            )
            if (original := maps.original(frame))
        }
        samples: dict[Stack, float] = defaultdict(float)
        for stack, count in self.samples.items():
            samples[tuple(moved.get(frame, frame) for frame in stack)] += count
        return Profile(self.name, samples, tuple(maps.notices()))
