"""Rules of the proof. docs/auto.md states and proves each."""
