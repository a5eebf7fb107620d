"""Hydra imports this for every application in the environment, so the real work is imported late."""
