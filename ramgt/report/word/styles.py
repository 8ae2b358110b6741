"""The Word file's styles. Every paragraph and table has one, so a house style can replace them."""

_NAVY, _RUST = "17365D", "8A3B00"
_SERIF, _MONO = "Times New Roman", "Courier New"
_KEEP = "<w:keepNext/>"
_LEADER = '<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="9400"/></w:tabs>'
_BULLET = '<w:numPr><w:numId w:val="1"/></w:numPr>'


def _space(before: int, after: int) -> str:
    return f'<w:spacing w:before="{20 * before}" w:after="{20 * after}"/>'


def _font(points: float, colour: str = "", bold: bool = False, face: str = "") -> str:
    return "".join(
        [
            f'<w:rFonts w:ascii="{face}" w:hAnsi="{face}" w:cs="{face}"/>' if face else "",
            "<w:b/>" if bold else "",
            f'<w:color w:val="{colour}"/>' if colour else "",
            f'<w:sz w:val="{round(2 * points)}"/>',
        ]
    )


def _style(name: str, layout: str = "", font: str = "", base: str = "Normal") -> str:
    identifier = "".join(word.capitalize() for word in name.split())
    return (
        f'<w:style w:type="paragraph" w:styleId="{identifier}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="{base}"/><w:qFormat/><w:pPr>{layout}</w:pPr>'
        f"<w:rPr>{font}</w:rPr></w:style>"
    )


def _heading(level: int, points: float, before: int) -> str:
    layout = f'{_KEEP}{_space(before, 5)}<w:outlineLvl w:val="{level - 1}"/>'
    return _style(f"heading {level}", layout, _font(points, _NAVY, bold=True))


def _banner(name: str, colour: str, fill: str) -> str:
    frame = (
        f'<w:pBdr><w:left w:val="single" w:sz="36" w:space="8" w:color="{colour}"/></w:pBdr>'
        f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>{_space(0, 4)}<w:ind w:left="240"/>'
    )
    base = name.replace(" ", "")
    return (
        _style(name, frame)
        + _style(f"{name} Headline", _KEEP + _space(8, 4), _font(16, colour, bold=True), base)
        + _style(f"{name} Item", _BULLET + '<w:ind w:left="480" w:hanging="240"/>', base=base)
    )


def _rule(side: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'


_TABLE = (
    '<w:style w:type="table" w:styleId="ReportTable"><w:name w:val="Report Table"/><w:tblPr>'
    f'<w:tblStyleRowBandSize w:val="1"/><w:tblBorders>{_rule("top", 8)}{_rule("bottom", 8)}'
    '</w:tblBorders><w:tblCellMar><w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/>'
    '</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow"><w:tcPr>'
    f"<w:tcBorders>{_rule('bottom', 4)}</w:tcBorders></w:tcPr></w:tblStylePr>"
    '<w:tblStylePr w:type="band2Horz"><w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="F3F5F8"/>'
    "</w:tcPr></w:tblStylePr></w:style>"
)

STYLES = "".join(
    [
        f"<w:docDefaults><w:rPrDefault><w:rPr>{_font(10.5, face=_SERIF)}"
        '<w:lang w:val="en-GB"/></w:rPr></w:rPrDefault></w:docDefaults>',
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        "<w:qFormat/></w:style>",
        _style("Body Text", _space(0, 5)),
        _style("List Bullet", _BULLET + _space(0, 2)),
        _style("List Number", _space(0, 2) + '<w:ind w:left="360" w:hanging="240"/>'),
        _style("Formula", _space(2, 7) + '<w:jc w:val="center"/>'),
        _style("Remark", _space(0, 2), _font(9)),
        _style("Bibliography", _space(0, 3) + '<w:ind w:left="320" w:hanging="320"/>', _font(9.5)),
        _style("Code", '<w:spacing w:line="170" w:lineRule="exact"/>', _font(7.5, face=_MONO)),
        _style("Signature", _space(20, 1), _font(9)),
        _style("TOC Heading", _KEEP + _space(0, 5), _font(14.5, _NAVY, bold=True)),
        _style("toc 1", _LEADER + _space(3, 0), _font(10.5, bold=True)),
        _style("toc 2", _LEADER + '<w:ind w:left="400"/>', _font(10)),
        _style("Title", _KEEP + _space(0, 8), _font(17, _NAVY, bold=True)),
        _style("Subtitle", _space(0, 4), _font(10, "555555")),
        _heading(1, 14.5, 18),
        _heading(2, 12, 12),
        _heading(3, 10.5, 9),
        _banner("Outcome", _NAVY, "F3F5F8"),
        _banner("Adverse Outcome", _RUST, "FBF5EE"),
        _style("caption", "<w:keepLines/>" + _space(8, 4), _font(9.5)),
        _style("Figure", _KEEP + _space(10, 0)),
        _style("Table Text", _space(1, 1), _font(9)),
        _style("Table Number", '<w:jc w:val="right"/>', base="TableText"),
        _style("Table Code", font=_font(7.5, face=_MONO), base="TableText"),
        _style("Table Note", _space(3, 6), _font(8.5, "333333")),
        _style("header", font=_font(8.5, "444444")),
        _style("footer", font=_font(8.5, "444444")),
        _TABLE,
    ]
)
