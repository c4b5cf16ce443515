import pytest
from browser import NARROW, WIDE, visit
from harness import HOSTILE, figures, page_text


@pytest.fixture(scope="module")
def opened(gallery, tmp_path_factory):
    # Away from its figures, as when it is mailed.
    folder = tmp_path_factory.mktemp("browser")
    (folder / "report.html").write_bytes((gallery / "report.html").read_bytes())
    return visit(folder / "report.html", folder / "profile")


def test_the_page_asks_for_nothing_and_nothing_fails(opened):
    assert [url.rpartition("/")[2] for url in opened.requests] == ["report.html"]
    assert opened.troubles == []


def test_every_figure_is_on_the_page_and_decodes(gallery, opened):
    assert len(opened.decoded) > 20
    assert opened.decoded == {f"figure-{name}": True for name in figures(gallery) | figures(gallery, "gif")}


def test_hostile_names_stay_text(opened):
    assert opened.scripts == 0
    for text in (f"\n{HOSTILE}\n", "described " + HOSTILE, "misprinted " + HOSTILE, "$s$ <i>", "$a$ <b>"):
        assert text in opened.text


@pytest.mark.parametrize("window", [WIDE, NARROW])
def test_nothing_sticks_out_sideways(gallery, tmp_path, window):
    assert visit(gallery / "report.html", tmp_path, window).overflow == 0


def test_the_verdicts_follow_the_answers(gallery, opened):
    assert opened.text.startswith("output") and "Verdicts Pass." in " ".join(opened.text.split())
    assert opened.bottoms["answer"] < opened.bottoms["verdicts"] < opened.bottoms["case-1"]
    assert "accurate Nu, left wall" in page_text(gallery, "answer")
    assert "1 passed, 0 failed, 1 with a known discrepancy" in page_text(gallery, "verdicts")
    assert "the end of the branch is unstable" in page_text(gallery, "warnings")
    assert page_text(gallery, "missing") is None


def test_the_browser_would_notice_an_absent_picture(tmp_path):
    page = tmp_path / "broken.html"
    page.write_text('<figure id="lost"><img src="absent.png" width="2000"></figure>')
    opened = visit(page, tmp_path / "profile")
    assert opened.requests == [page.as_uri(), (tmp_path / "absent.png").as_uri()]
    assert opened.troubles and opened.overflow > 0
    assert opened.decoded == {"lost": False}
