"""Fault trees and event trees, evaluated exactly on a binary decision diagram."""
