import { pageData, start } from "../shared/page";
import type { Opening } from "./api";
import { Designer } from "./Designer";
import "./designer.css";

start(<Designer opening={pageData() as Opening} />);
