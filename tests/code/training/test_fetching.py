from tests.code_samples import plain
from tests.support import Repo, faultcast, faultcast_json


def test_a_corpus_is_cloned_at_its_pinned_commits(tmp_path, cache_folder):
    origin = Repo(tmp_path / "hub/acme/shop.git")
    pinned = origin.commit("Start", {"a.py": plain("f")})
    origin.commit("Go on", {"b.py": plain("g")})
    (tmp_path / "gitconfig").write_text(
        f'[url "{(tmp_path / "hub").as_uri()}/"]\ninsteadOf = https://github.com/\n'
    )
    (tmp_path / "corpus.toml").write_text(
        f'cut_offs = [2020-01-01]\n[repositories]\n"acme/shop" = "{pinned}"\n"acme/gone" = "{pinned}"\n'
    )
    arguments = "train", "--corpus", "clones", "--changes", "--manifest", "corpus.toml", "--clone"
    # One tiny repository is too little to train on.
    done = faultcast(
        *arguments, cwd=tmp_path, env={"GIT_CONFIG_GLOBAL": str(tmp_path / "gitconfig")}, expect=2
    )
    assert "acme/gone was not cloned" in done.stderr
    (clone,) = (tmp_path / "clones").iterdir()
    assert (clone.name, faultcast_json("scan", clone)["revision"]) == ("acme+shop.git", pinned)
