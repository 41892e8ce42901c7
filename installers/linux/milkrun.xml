<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-milkrun">
    <comment>Milkrun day</comment>
    <icon name="milkrun"/>
    <glob pattern="*.milkrun"/>
  </mime-type>
</mime-info>
