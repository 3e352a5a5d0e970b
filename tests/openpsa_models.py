"""Small Open-PSA files."""

TIME = "<system-mission-time/>"


def tag(name, *args):
    parts = (arg if isinstance(arg, str) else f'<float value="{arg}"/>' for arg in args)
    return f"<{name}>{''.join(parts)}</{name}>"


def model(expression, more=""):
    return f"""<opsa-mef><define-fault-tree name="f">
      <define-gate name="t"><basic-event name="a"/></define-gate>
      <define-basic-event name="a">{expression}</define-basic-event>
      <define-parameter name="p" unit="hours-1"><float value="1e-4"/></define-parameter>
      <define-parameter name="now">{TIME}</define-parameter>{more}</define-fault-tree></opsa-mef>"""
