"""`train --corpus`: from local clones to the built-in history models and their figures."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from faultcast.cache import default_folder
from faultcast.code.results.training import CorpusResult
from faultcast.code.training.corpus.evaluation import FOLDS, evaluate
from faultcast.code.training.corpus.extraction import Corpus, build_corpus
from faultcast.code.training.corpus.fitting import FITTERS, with_threshold
from faultcast.code.training.corpus.manifest import read_manifest
from faultcast.code.training.rewind import HORIZON, fix_within
from faultcast.code.training.samples import examples_of
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models import ModelError


@dataclass(frozen=True)
class CorpusOptions:
    manifest: str | None = None
    jobs: int | None = None
    scheduler: str | None = None
    evaluate: bool = True
    seed: int = 0


def train_on_corpus(
    folder: str | os.PathLike[str], output: str, options: CorpusOptions, progress: Progress = silent
) -> CorpusResult:
    manifest = read_manifest(options.manifest)
    if not os.path.isdir(folder):
        raise FaultcastError(f"{os.fspath(folder)} is not a folder. Name the folder that holds the clones.")
    if os.path.exists(output) and not os.path.isdir(output):
        raise FaultcastError(f"{output} is a file, and --corpus writes four models. Name a folder.")
    store = default_folder() / "corpus"
    corpus = build_corpus(Path(folder), manifest, store, options.jobs, options.scheduler, progress)
    if len(corpus.root_commits) < FOLDS:
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in list(corpus.left_out.items())[:5])
        raise FaultcastError(
            f"Training needs {FOLDS} usable repositories, and {len(corpus.root_commits)} were found. "
            f"Clone more of those in the manifest.{reasons}"
        )
    try:
        return fit_corpus(corpus, Path(output), options, progress)
    except ModelError as error:
        raise FaultcastError(str(error)) from error


def fit_corpus(
    corpus: Corpus, output: Path, options: CorpusOptions, progress: Progress = silent
) -> CorpusResult:
    examples, outputs = examples_of(corpus.samples), []
    for done, (name, fit) in enumerate(FITTERS.items(), 1):
        about = {"needs_history": name != "code_only", "trained_on": sorted(corpus.root_commits.values())}
        model = with_threshold(fit(examples, options.seed), corpus.samples)
        outputs.append(os.fspath(output / f"{name}.npz"))
        replace(model, means=fix_within(HORIZON), about=about).save(outputs[-1])
        progress("Training", done, len(FITTERS))
    result = CorpusResult(
        schema=SCHEMA,
        outputs=outputs,
        repositories=list(corpus.root_commits),
        left_out=corpus.left_out,
        samples=len(corpus.samples),
        function_count=len(examples.fixed),
        fixed_count=int(examples.fixed.sum()),
    )
    del examples
    if options.evaluate:
        evaluate(corpus.samples, result, options.seed, progress)
    return result
