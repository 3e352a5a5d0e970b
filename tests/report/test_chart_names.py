"""Charts show any name, or say that they cannot."""

import faulttree


def chart(name, path):
    model = faulttree.parse(f"event a rate=1/y\ntop `{name}` = a")
    faulttree.plot(faulttree.reliability(model, points=5), path)
    return path.read_bytes()


def test_a_legend_keeps_a_name_that_begins_with_an_underscore(tmp_path):
    assert b">_pump<" in chart("_pump", tmp_path / "a.svg")


def test_another_font_supplies_a_missing_character(tmp_path, caplog):
    # Matplotlib's own STIX fonts have these two, and its default font has neither.
    assert chart("\u306e", tmp_path / "a.png") != chart("\u210a", tmp_path / "b.png")
    assert not caplog.text


def test_a_script_that_no_font_has_is_warned_of(tmp_path, caplog, monkeypatch):
    from matplotlib.font_manager import fontManager

    own = [font for font in fontManager.ttflist if font.name.startswith(("DejaVu", "Last"))]
    monkeypatch.setattr(fontManager, "ttflist", own)
    assert "泵".encode() in chart("泵", tmp_path / "a.svg")
    assert not caplog.text
    chart("泵", tmp_path / "a.png")
    assert "no installed font has '泵'" in caplog.text
