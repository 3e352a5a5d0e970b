- id: faulttree-check
  name: faulttree check
  description: Validates .ft files, and applies the rules given in args, such as --no-spof.
  entry: faulttree check
  language: python
  files: \.ft$
