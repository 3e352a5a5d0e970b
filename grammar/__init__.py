"""The Lark grammars, installed as ``faulttree.grammar``."""
