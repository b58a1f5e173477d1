<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ormgrid">
    <comment>ormgrid document</comment>
    <sub-class-of type="application/json"/>
    <icon name="ormgrid"/>
    <glob pattern="*.ormgrid"/>
  </mime-type>
  <mime-type type="application/x-norma-model">
    <comment>NORMA model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.orm"/>
  </mime-type>
  <mime-type type="application/x-fbm-model">
    <comment>FBM exchange file</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.fbm"/>
  </mime-type>
</mime-info>
