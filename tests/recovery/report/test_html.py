from recovery.report.html import render


def test_a_users_markup_and_control_characters_are_shown_as_text():
    text = render("recovery.report", "no_plan.html", title="<i>\x1b", texts=['a & "b"\n</p>\ud800'])

    assert r"<h1>&lt;i&gt;\x1b</h1>" in text
    assert '<p class="">a &amp; &#34;b&#34;</p>\n<p class="">&lt;/p&gt;\\ud800</p>' in text
