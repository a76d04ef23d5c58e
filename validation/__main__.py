from validation.page import PAGE, text

PAGE.write_text(text(), encoding="utf-8", newline="\n")
print(f"Wrote {PAGE}")
