- rule:
    name: S001
    message: Break this line. A template reads like an outline, with one block element to a line.
    flags: re.MULTILINE
    patterns:
      - "^.{161,}$"
