"""Tests that shrink a network and keep an optimal tree."""
