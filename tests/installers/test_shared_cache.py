from engine.search import compiling


def test_what_was_compiled_at_installation_is_copied_for_the_user_once_it_is_whole(tmp_path, monkeypatch):
    own, shared = tmp_path / "user" / "search-1", tmp_path / "machine" / "search-1"
    for folder, text in ((own, "half"), (shared, "whole")):
        folder.mkdir(parents=True)
        (folder / "kernel").write_text(text)
    monkeypatch.setattr(compiling, "_cache_folder", lambda: own)
    monkeypatch.setattr(compiling, "_SHARED_ROOT", shared.parent)
    assert not compiling._is_cached()
    (shared / "ready").touch()
    assert compiling._is_cached()
    assert (own / "kernel").read_text() == "whole" and list(own.parent.iterdir()) == [own]
