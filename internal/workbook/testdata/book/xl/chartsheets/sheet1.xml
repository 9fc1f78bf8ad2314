<chartsheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"/>
