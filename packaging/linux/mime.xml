<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-sparekey">
    <comment>Sparekey vault</comment>
    <icon name="sparekey"/>
    <glob pattern="*.sparekey"/>
    <magic>
      <match type="string" offset="0" value="SPAREKEY\0"/>
    </magic>
  </mime-type>
</mime-info>
