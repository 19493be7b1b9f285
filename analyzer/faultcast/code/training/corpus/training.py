"""`train --corpus`: from local clones to the built-in history models and their figures."""

import os
from dataclasses import replace
from pathlib import Path

from faultcast.code.results.training import CorpusResult
from faultcast.code.risk.models import as_input_errors
from faultcast.code.training.corpus.clones import CorpusOptions, read_clones, require_enough
from faultcast.code.training.corpus.evaluation import evaluate
from faultcast.code.training.corpus.extraction import Corpus, corpus_of, extract
from faultcast.code.training.corpus.fitting import FITTERS, with_threshold
from faultcast.code.training.corpus.manifest import read_manifest
from faultcast.code.training.rewind import HORIZON, fix_within
from faultcast.code.training.samples import examples_of
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA


def train_on_corpus(
    folder: str | os.PathLike[str], output: str, options: CorpusOptions, progress: Progress = silent
) -> CorpusResult:
    cut_offs = read_manifest(options.manifest).cut_off_times
    corpus = corpus_of(*read_clones(folder, output, options, extract, progress, cut_offs))
    require_enough(len(corpus.root_commits), corpus.left_out)
    with as_input_errors():
        return fit_corpus(corpus, Path(output), options, progress)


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
