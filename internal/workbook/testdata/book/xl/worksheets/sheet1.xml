<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
  <sheetData>
    <row r="1"><c r="A1" t="inlineStr"><is><t>Sales report</t></is></c></row>
    <row r="3">
      <c r="A3" t="s"><v>0</v></c><c r="B3" t="s"><v>1</v></c><c r="C3" t="inlineStr"><is><t>Sold</t></is></c>
      <c r="D3" t="inlineStr"><is><t>Price</t></is></c><c r="E3" t="inlineStr"><is><t>Paid</t></is></c>
    </row>
    <row r="4">
      <c r="A4"><v>1</v></c><c r="B4" t="s"><v>2</v></c><c r="C4" s="1"><v>45322</v></c>
      <c r="D4" s="3"><v>1.234</v></c><c r="E4" t="b"><v>1</v></c><c r="F4" s="4"><v>0.4375</v></c>
    </row>
    <row r="5">
      <c r="A5"><v>1234567890123456789</v></c><c r="B5" t="s"><v>3</v></c><c r="C5" s="2"><v>45322.416666666664</v></c>
      <c r="D5"><f>D4/1E7</f><v>1.234E-7</v></c><c r="E5" t="b"><v>0</v></c><c r="H5" s="1"/>
    </row>
    <row r="6">
      <c r="A6"><v>3</v></c><c r="B6" t="str"><f>"a"&amp;"b"</f><v>ab</v></c><c r="C6" t="d"><v>2024-02-01T09:05:00</v></c><c r="D6" t="e"><v>#DIV/0!</v></c>
    </row>
    <row r="7"><c r="A7" t="inlineStr"><is><t>Total</t></is></c></row>
  </sheetData>
  <mergeCells count="1"><mergeCell ref="A1:E1"/></mergeCells>
</worksheet>
