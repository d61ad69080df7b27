# SPDX-License-Identifier: LGPL-2.1-or-later
"""The German translation is complete. The guest suite shows that it loads."""
import gettext
import os
import pathlib
import re
import subprocess

import pytest

SOURCE = pathlib.Path(__file__).parents[2]
PREFIX = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"])
MARKED = re.compile(r"\b(?:[NC]?_|(?:g_d)?ngettext)\(\s*\"")
KEYWORDS = ["-k_", "-kN_", "-kC_:1c,2", "-kg_dngettext:2,3"]


@pytest.fixture
def template(tmp_path):
    path = tmp_path / "mediagraph.pot"
    subprocess.run(["xgettext", "--from-code=UTF-8", *KEYWORDS, "-f", "po/POTFILES", "-o", path], cwd=SOURCE,
                   check=True)
    return path


def test_every_file_with_text_to_translate_is_listed():
    marked = {path for path in SOURCE.rglob("*.[ch]") if MARKED.search(path.read_text())}
    listed = {SOURCE / name for name in (SOURCE / "po/POTFILES").read_text().split()}
    assert listed == marked | set(SOURCE.glob("policy/*.policy.in"))


def test_german_has_every_message_and_no_stale_one(template):
    german = SOURCE / "po/de.po"
    for first, second in ((german, template), (template, german)):
        compared = subprocess.run(["msgcmp", *(["--use-untranslated"] * (first == template)), first, second],
                                  capture_output=True, text=True)
        assert compared.returncode == 0, f"run 'ninja mediagraph-update-po' and translate:\n{compared.stderr}"
    subprocess.run(["msgfmt", "--check", "-o", os.devnull, german], check=True)


def test_the_installed_catalogue_says_that_a_model_wrote_it():
    catalogue = gettext.translation("mediagraph", PREFIX / "share/locale", ["de"])
    assert catalogue.info()["last-translator"] == "model-translated"
