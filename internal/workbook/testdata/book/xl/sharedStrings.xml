<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
  <si><t>Id</t></si>
  <si><t>Name</t></si>
  <si><r><t xml:space="preserve">Zoë &amp; </t></r><r><t>"Bo"&#10;Jr</t></r><rPh sb="0" eb="1"><t>ゾエ</t></rPh></si>
  <si><t>0171</t></si>
</sst>
