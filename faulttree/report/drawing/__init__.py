"""Fault trees and networks as SVG."""
