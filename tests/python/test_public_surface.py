"""The first promise of docs/install.md: a program that follows the manual keeps working.

What the manual does not show may change freely. test_stored_files.py holds the second promise, that
what users have stored still opens.
"""
import pytest

import public_surface
from public_surface import collected, cpp_names, is_shown, lost, parameters, python_names


@pytest.mark.parametrize("part", public_surface.PARTS, ids=lambda part: part.__name__)
def test_nothing_that_the_manual_has_shown_has_gone_or_changed(part):
    stored = public_surface.read_stored()[part.__name__]
    assert stored and lost(stored, collected(part)) == []


@pytest.mark.parametrize("part, subject, fact, is_held", [
    (python_names, "python StreamReceiver has", "push", True),
    (python_names, "python StreamReceiver.push", "1. samples", True),
    (python_names, "python StreamReceiver has", "reports_of", False),
    (python_names, "python StreamReceiver.reports_of", "1. samples", False),
    (cpp_names, "header ranging/message.h", "ranging_message", True),
    (cpp_names, "header jobs/remote_workers.h", "remote_workers", False)])
def test_only_what_the_manual_shows_is_held(part, subject, fact, is_held):
    assert is_shown(part, subject, fact) == is_held


@pytest.mark.parametrize("new, is_compatible", [
    (lambda a, b=1, c=2, *, d=3, e=4: 0, True), (lambda a, b=1, *, d=3, **more: 0, True),
    (lambda x, b=1, *, d=3: 0, False), (lambda a, c=2, b=1, *, d=3: 0, False),
    (lambda a, b=2, *, d=3: 0, False), (lambda a, *, b=1, d=3: 0, False),
    (lambda a, b=1: 0, False), (lambda a, b=1, *, d=3, e: 0, False)])
def test_a_signature_may_only_gain_optional_parameters(new, is_compatible):
    old = {"f": list(parameters(lambda a, b=1, *, d=3: 0))}
    assert (lost(old, {"f": set(parameters(new))}) == []) == is_compatible


def test_a_range_may_grow_but_not_shrink():
    old = {"option psr": ["from 8.0 to 4096.0"]}
    assert lost(old, {"option psr": {"from 4.0 to 8192.0"}}) == []
    assert lost(old, {"option psr": {"from 16.0 to 8192.0"}}) == ["option psr: from 8.0 to 4096.0"]
    assert lost(old, {}) != []
