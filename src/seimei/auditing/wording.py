"""Each cause of a faulty cell: its kind of finding, and its words in Japanese and English."""

# {formula} is the template's, {now} the workbook's, and {record} the cell on the Record sheet.
CAUSES = {
    "constant": (
        "constant",
        "数式 {formula} が値に置き換えられている。",
        "A value stands in place of {formula}.",
    ),
    "cleared": ("cleared", "数式 {formula} が消されている。", "The formula {formula} has been cleared."),
    "text": (
        "text",
        "数式 {formula} が文字列の数値に置き換えられている。",
        "A number typed as text stands in place of {formula}.",
    ),
    "error": (
        "error",
        "数式 {formula} がエラー値に置き換えられている。",
        "An error value stands in place of {formula}.",
    ),
    "formula": (
        "formula",
        "数式 {formula} が {now} に変更されている。",
        "The formula is {now}, where the template has {formula}.",
    ),
    "link": (
        "link",
        "数式 {now} が他のファイル {files} を参照している。そのファイルは開いていない。",
        "The formula {now} reads another file, {files}, which was not opened.",
    ),
    "merged": ("hidden", "セルが結合の下に隠れている。", "The cell lies hidden under a merged one."),
    "label": ("label", "見出しまたは固定の文字が作成時と違う。", "The label is not the one that was built."),
    "label_text": ("text", "見出しの数値が文字列になっている。", "The label's number is stored as text."),
    "record": (
        "input",
        "入力値の記録が書き換えられ、入力値としてありえない内容になっている。",
        "The record of this input has been edited: no build writes this.",
    ),
    "input": (
        "input",
        "入力値が作成時の記録 {record} と違う。",
        "The input differs from the value as built, in {record}.",
    ),
    "input_blank": (
        "input",
        "入力値が消されている。作成時の値は {record} にある。",
        "The input has been cleared. The value as built is in {record}.",
    ),
    "input_formula": (
        "input",
        "入力値が数式 {now} に置き換えられている。",
        "The input has been replaced by the formula {now}.",
    ),
    "input_words": ("input", "入力セルに数値でないものが入っている。", "The input is not a number."),
    "input_range": (
        "input",
        "入力値が許される範囲（{limits}）の外にある。",
        "The input is outside its range, {limits}.",
    ),
    "input_text": (
        "text",
        "入力値が文字列として保存されており、数式は数値として扱わない。",
        "The input is stored as text, which the formulas do not take for a number.",
    ),
    "input_error": ("error", "入力セルがエラー値になっている。", "The input is an error value."),
    "stale": (
        "stale",
        "保存された値が、数式 {formula} の結果と違う。再計算すると変わる。",
        "The stored value is not what {formula} gives. It will change on recalculation.",
    ),
    "stored_error": (
        "error",
        "エラー値が保存されているが、数式 {formula} はエラーにならない。",
        "An error value is stored, though {formula} gives none.",
    ),
    "no_add_in": (
        "error",
        "アドインのない環境で再計算されたため、ワークシート関数がエラーになっている。",
        "It was last calculated without the seimei add-in, so its functions show errors.",
    ),
    "format": ("format", "", ""),
}
