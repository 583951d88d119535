import { pageData, start } from "../shared/page";
import type { ReportData } from "./data";
import { Report } from "./Report";
import "./report.css";
import { openRun } from "./run";

openRun(pageData() as ReportData).then(
    (run) => start(<Report run={run} />),
    () => start(<p class="alarm">This report is damaged, or needs a browser from 2023 or later.</p>),
);
