import json

import pytest
from django.core.management import CommandError, call_command


def run(tmp_path, content, *options):
    (tmp_path / "message").write_bytes(content)
    call_command("read", str(tmp_path / "message"), "--date", "2026-03-10", *options)


def test_mail_is_read_under_its_subject_and_without_what_it_quotes(tmp_path, capsys):
    mail = b"From: a@broker.example\nSubject: LA jet\nMessage-ID: <1@broker.example>\n\n+18 done 25kb\n\n> +17 bid\n"
    run(tmp_path, mail, "--format", "json")
    (found,) = json.loads(capsys.readouterr().out)
    assert [found[name] for name in ("market", "kind", "price", "volume")] == ["LA-JET", "deal", "18", "25000"]


def test_table_shows_a_question_with_numbered_choices(tmp_path, capsys):
    run(tmp_path, b"3 bid", "--market", "usgc-unl")
    assert "It has no sign.  1 +3 cts/gal  2 -3 cts/gal" in capsys.readouterr().out


def test_no_inputs_is_an_empty_list_and_status_1(tmp_path, capsys):
    with pytest.raises(SystemExit, match="1"):
        run(tmp_path, b"morning all", "--format", "json")
    assert capsys.readouterr().out == "[]\n"


@pytest.mark.parametrize(("content", "options"), [(b"PK\x03\x04 damaged", ()), (b"-3 bid", ("--market", "USGC-UNLD"))])
def test_what_cannot_be_read_is_status_2(tmp_path, content, options):
    with pytest.raises(CommandError) as refusal:
        run(tmp_path, content, *options)
    assert refusal.value.returncode == 2
