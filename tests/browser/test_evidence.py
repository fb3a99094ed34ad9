from tests.browser.walking import sign_in


def test_compliance_samples_the_demo_and_the_pack_verifies(stack, new_page, tmp_path):
    page = sign_in(new_page, stack, "compliance")
    page.get_by_role("link", name="Evidence packs").click()
    page.get_by_label("From").fill("2000-01-01")
    page.get_by_label("To").fill("2099-01-01")
    page.get_by_label("Random sample of").fill("12")
    page.get_by_label("Seed").fill("the auditor's")
    page.get_by_label("Seed").press("Enter")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").first.click()
    download.value.save_as(tmp_path / "sample.zip")
    verified = stack.run("verify", tmp_path / "sample.zip")
    assert verified.returncode == 0, verified.stdout + verified.stderr
    assert sum(int(line.split()[0]) for line in verified.stdout.splitlines()[1:-1]) == 12
