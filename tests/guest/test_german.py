# SPDX-License-Identifier: LGPL-2.1-or-later
"""The installed tools, library and polkit prompts speak German to those who ask for it."""
from harness import CAROL
from harness.agent import AUTHORITY

GERMAN = {"LANG": "C.UTF-8", "LANGUAGE": "de"}


def test_the_tools_speak_german(guest):
    assert "Die Mediengeräte auflisten" in guest.run("mediagraphctl", "--help", env=GERMAN).stdout
    assert "Den Dienst nicht starten" in guest.run("mediagraph-sim", "--help", env=GERMAN).stdout


def test_the_library_puts_german_before_the_daemons_words(guest, vimc):
    def complaint(env):
        return guest.run("mediagraphctl", "link", "-d", "vimc", '"Sensor A":0 -> "Debayer A":0 [0]',
                         user=CAROL, env=env, status=None).stderr.removeprefix("mediagraphctl: ")

    english = complaint({})
    assert '"Sensor A":0 -> "Debayer A":0' in english
    assert complaint(GERMAN) == f"Der Link lässt sich nicht ändern: {english}"


def test_polkit_has_every_prompt_in_german(guest):
    actions = guest.root.start(*AUTHORITY, "EnumerateActions", "s", "de_DE.UTF-8").result()
    prompts = [action[2] for action in actions if action[0].startswith("org.mediagraph1.")]
    assert len(prompts) == 5
    assert all(prompt.startswith("Legitimierung ist erforderlich, um ") for prompt in prompts)
