<?xml version="1.0" encoding="UTF-8"?>
<faces-config xmlns="https://jakarta.ee/xml/ns/jakartaee"
              xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
              xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-facesconfig_4_0.xsd"
              version="4.0">
  <name>countersign_console</name>
  <application>
    <el-resolver>dev.countersign.console.page.AccessorResolver</el-resolver>
    <locale-config>
      <default-locale>en</default-locale>
    </locale-config>
  </application>
  <lifecycle>
    <phase-listener>dev.countersign.console.page.SubjectCheck</phase-listener>
  </lifecycle>
  <factory>
    <exception-handler-factory>dev.countersign.console.page.PageFailures$Factory</exception-handler-factory>
  </factory>
</faces-config>
