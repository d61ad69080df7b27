# SPDX-License-Identifier: LGPL-2.1-or-later
import os
import pathlib
import xml.etree.ElementTree as xml

SOURCE = pathlib.Path(__file__).parents[2]


def installed_pages():
    pages = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"]).glob("share/man/man?/*")
    return {page.stem: page.read_text() for page in pages}


def test_every_page_is_installed():
    sources = [*SOURCE.glob("docs/man/*.rst"), *SOURCE.glob("interfaces/*.xml")]
    assert sorted(installed_pages()) == sorted(source.stem for source in sources) != []


def test_an_interface_page_has_a_heading_for_every_member():
    pages = installed_pages()
    for source in SOURCE.glob("interfaces/*.xml"):
        members = [member.get("name") for member in xml.parse(source).find("interface")]
        headings = [line.removeprefix(".SS ") for line in pages[source.stem].splitlines()
                    if line.startswith(".SS ")]
        assert sorted(headings) == sorted(members), source
        assert f".SH NAME\n{source.stem} \\- " in pages[source.stem]
