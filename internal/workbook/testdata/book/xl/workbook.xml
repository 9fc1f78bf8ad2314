<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
  <workbookPr date1904="0"/>
  <sheets><sheet name="Notes" sheetId="2" r:id="rId2"/><sheet name="Sales" sheetId="1" r:id="rId1"/><sheet name="Chart" sheetId="3" r:id="rId5"/></sheets>
</workbook>
